"""The ends of a rest period: what markers, the diary and light say, and how sure they are."""
