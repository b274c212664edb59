//! Reads TChecker files.
