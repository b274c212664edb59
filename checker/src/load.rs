//! Reads a model from text in any supported format.
