"""The names of devices and ports."""


def decoded(name: bytes) -> str:
    """A device's or a port's name, which is whatever bytes its maker chose."""
    try:
        return name.decode()
    except UnicodeDecodeError:
        return name.decode("cp1252", errors="replace")
