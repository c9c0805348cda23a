"""`make bench`: ejrm beside abcvoting and pabutools in one run. Nothing here is a timed test."""
