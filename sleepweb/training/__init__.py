"""Labels, sensors and the models that a clinic trains."""
