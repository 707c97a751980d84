"""Components that run in the browser, each with its script."""
