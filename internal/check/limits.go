package check

// MostNesting is how deep the structures of an input may nest.
const MostNesting = 1000
