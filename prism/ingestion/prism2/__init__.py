"""PRISM-II's recipe: from published series to its observables, and back to what people read."""
