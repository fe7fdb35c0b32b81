"""Methods that have no chapter. Each module's ``methods(seed)`` returns its entries."""
