"""Charts that follow the hand: Python prepares every option, and the browser picks among them."""
