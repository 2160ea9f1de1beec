"""One question put to many graphs: the inputs, the workers, and the file of results."""
