//! Draws a model as SVG or DOT.
