"""The algorithm as it is printed, and the experiments that go with it."""
