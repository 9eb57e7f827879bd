version: 2
rights: Model-written records, which describe no real place.
