"""Where a key lies on the keyboard, whatever letter the layout gives it."""

import sys

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent

# The letters of a US keyboard by PC scan code, to which X11 and Wayland add 8.
_BY_SCAN_CODE = {
    first + place: ord(letter)
    for first, letters in ((16, "QWERTYUIOP"), (30, "ASDFGHJKL"), (44, "ZX"))
    for place, letter in enumerate(letters)
}
# Qt has no scan codes on macOS, but there the virtual keys name places (kVK_ANSI_A and so on).
_BY_MAC_KEY = dict(enumerate(map(ord, "ASDFHGZXCV BQWERYT"))) | {
    code: ord(letter) for code, letter in zip((31, 32, 34, 35, 37, 38, 40), "OUIPLJK", strict=True)
}
del _BY_MAC_KEY[10]  # the extra key of ISO keyboards
_ELSEWHERE = 0


def us_key(event: QKeyEvent, platform: str = sys.platform) -> int:
    """The Qt key that a US layout has at this place; 0 for a character off the piano's rows.

    An event without a place, as a program may send, counts by its letter.
    """
    key = event.key()
    is_dead = Qt.Key.Key_Dead_Grave <= key <= Qt.Key.Key_Dead_Longsolidusoverlay
    if key == Qt.Key.Key_Space or (key >= Qt.Key.Key_Escape and not is_dead):
        return key
    if platform == "darwin":
        code = event.nativeVirtualKey()
        # 0 is both "none" and the place of A, where Latin layouts have A or Q.
        has_place = code or key == Qt.Key.Key_Q or key > 0xFF
        return _BY_MAC_KEY.get(code, _ELSEWHERE) if has_place else key
    code = event.nativeScanCode()
    return _BY_SCAN_CODE.get(code - 8 * (platform != "win32"), _ELSEWHERE) if code else key
