"""From text to a frozen `Spec` in SI, or to diagnostics that name the line."""
