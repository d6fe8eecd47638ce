//! A first-order model of the glass, which reads only the drivers' outputs.
