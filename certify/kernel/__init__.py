"""The trusted base: only this package can say that something holds. It imports the standard library and FLINT."""
