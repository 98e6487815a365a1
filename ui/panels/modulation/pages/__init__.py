"""The pages of the Play tab."""
