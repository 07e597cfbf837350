"""What every app shares: errors, paging, safe writes and logs. Nothing here knows the clinic."""
