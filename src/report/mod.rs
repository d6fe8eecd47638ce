//! The files that a simulation leaves.
