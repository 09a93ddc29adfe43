"""The one palette. Its blue and orange are Okabe and Ito's, which colour-blind readers tell apart.

From `INK` to `PAPER` each colour is lighter than the last, so that greyscale keeps them apart too.
"""

__all__ = ["BLUE", "GREY", "INK", "MIST", "ORANGE", "PALE", "PAPER", "SILVER", "SKY"]

INK = "#1b1b1b"
BLUE = "#005a8f"
GREY = "#707070"
SKY = "#4f9ccb"
ORANGE = "#e69f00"
PALE = "#bcdcf0"
SILVER = "#dadada"  # Stands for `PALE` where there is to be no colour.
MIST = "#f1f1f1"
PAPER = "#ffffff"
