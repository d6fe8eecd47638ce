//! Pictures and clips, read and fitted to the panel.
