"""What every stage uses: the grid of text, the limits, the words, and our own format."""
