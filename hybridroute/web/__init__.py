"""The page to click on, and the JSON API behind it. Needs the extra `web`."""
