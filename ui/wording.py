"""The causes that errors give in lower case, as the window shows them."""


def capitalised(text: str) -> str:
    """Unless it starts with a file's name."""
    first = text.partition(" ")[0]
    return text[0].upper() + text[1:] if first.isalpha() else text


def sentence(cause: str) -> str:
    return f"{capitalised(cause)}." if cause else ""
