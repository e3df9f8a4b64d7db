"""The segmentation methods, and the code that compiles and runs them."""
