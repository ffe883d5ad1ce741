"""Speed, peak and acceleration from a pickup's edges. It may ask for a trip, and no more."""
