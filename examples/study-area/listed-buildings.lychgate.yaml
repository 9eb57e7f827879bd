rights: Model-written records, which describe no real place.
