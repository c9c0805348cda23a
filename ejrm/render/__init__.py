"""Terminal text, SVG, TikZ and HTML. Users' text stays text in all of them."""
