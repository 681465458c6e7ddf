"""One file a revision, named `NNNN_subject.py` after its revision id, which counts up from 0001."""
