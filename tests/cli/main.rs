//! Tests of the command line, and of the notations and files that it reads.
