"""The data of Galí, Smets and Wouters (2011)."""
