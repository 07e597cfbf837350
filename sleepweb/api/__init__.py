"""What every REST call shares: tokens, paging, one error shape and safe retries."""
