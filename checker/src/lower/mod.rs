//! From the syntax tree to the model. No other part of the checker sees the tree.
