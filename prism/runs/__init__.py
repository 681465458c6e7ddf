"""Past runs: storing them whole, finding them again, publishing and mailing their briefings."""
