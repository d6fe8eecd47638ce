//! Built-in test patterns.
