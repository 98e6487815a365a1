"""What belongs to the player rather than the sound: controllers, programs and the tuning."""
