"""What the compiled loops are written with: vectors of paths, their layout, and threads."""
