"""One recogniser a layout. Each finds what a cell or a line is for, and leaves its words to the grammar."""
