"""Writers: each turns a document, or tables, into one kind of file."""
