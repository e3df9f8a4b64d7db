"""The lattice decoder, and the methods `autonomy` and `fitted`, which give it word and boundary scores."""
