//! Hints, hover, diagnostics and navigation, as plain data over byte offsets.
