"""The pages for patients, logging in, accounts and administration."""
