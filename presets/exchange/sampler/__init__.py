"""A sound as samples for a sampler."""
