"""The text of numbers: rules 19 to 24 and 32 of the specification."""

import math
import re
from decimal import Decimal
from fractions import Fraction

from ._values import ByteSize, Complex64, Float32, Int

#: The white space of the specification, which is not that of `str.strip`.
SPACE = "\t\n\v\f\r \xa0\u1680\u2028\u2029\u202f\u205f\u3000\ufeff" + "".join(map(chr, range(0x2000, 0x200B)))
#: A double holds every whole number below this one.
SAFE = 2**53

RANGES = {f"int{bits}": range(-(2 ** (bits - 1)), 2 ** (bits - 1)) for bits in (8, 16, 32, 64)}
RANGES |= {f"uint{bits}": range(2**bits) for bits in (8, 16, 32, 64)}
RANGES |= {"int": RANGES["int64"], "uint": RANGES["uint64"]}

_FLAGS = re.ASCII | re.IGNORECASE
_UNDERSCORE = re.compile(r"(?<=[\da-f])_(?=[\da-f])", _FLAGS)
_PREFIXED = re.compile(r"[-+]?(0x[\da-f]+|0o[0-7]+|0b[01]+)", _FLAGS)
_WHOLE = re.compile(r"[-+]?\d+(\.\d+)?(e\+?\d\d?)?", _FLAGS)
_DECIMAL = re.compile(r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e([-+]?\d+))?", _FLAGS)
_USUAL_DECIMAL = re.compile(r"-?\d+(?:\.\d+)?", re.ASCII)
_SPECIAL = re.compile(r"[-+]?\.?(nan|inf|infinity)", _FLAGS)
_PARENTHESES = re.compile(r"\(([^\n\r\u2028\u2029]*)\)")
_IMAGINARY_SIGN = re.compile(r"(?<=[^eE])[-+]")
_SIZE = re.compile(r"(\d{1,30}(?:\.\d{1,30})?) *(?:([kmgtp])(i?))?(b?)", _FLAGS)
_SIZE_UNITS = [
    (name, base**power)
    for power, prefix in reversed(list(enumerate("kMGTP", 1)))
    for name, base in ((f"{prefix.upper()}iB", 1024), (f"{prefix}B", 1000))
]
#: From here on, a number rounds to an infinity as a float32.
_BEYOND_FLOAT32 = 2.0**128 - 2.0**103


def _check_digits(count: float, limit: int) -> None:
    if count > limit:
        raise ValueError(f"the number exceeds max_digits ({limit})")


def _exact(text: str, limit: int) -> Decimal:
    """Reads decimal notation. Unlike `int`, `Decimal` has no limit of its own on digits."""
    match = _DECIMAL.fullmatch(text)
    if not match:
        raise ValueError("expected a number")
    if len(text) > limit:
        _check_digits(sum(map(str.isdigit, text)), limit)
    if match[1]:
        _check_digits(abs(float(match[1])), limit)
    return Decimal(text)


def write_integer(value: int, limit: int) -> str:
    if value.bit_length() <= 64 and limit >= 20:
        return int.__repr__(value)
    # A digit takes fewer than four bits. This test spares the slow printing of a huge number.
    _check_digits(value.bit_length() / 4, limit)
    text = str(Decimal(value))
    _check_digits(len(text) - (value < 0), limit)
    return text


def read_whole(text: str, limit: int) -> int:
    text = _UNDERSCORE.sub("", text.strip(SPACE))
    if _PREFIXED.fullmatch(text):
        _check_digits(len(text.lstrip("+-")) - 2, limit)
        value = int(text, 0)
    elif not _WHOLE.fullmatch(text) or (exact := _exact(text, limit)) != (value := int(exact)):
        raise ValueError("expected a whole number")
    write_integer(value, limit)
    return value


def in_range(value: int, tag: str) -> int:
    allowed = RANGES.get(tag)
    if allowed and not allowed.start <= value < allowed.stop:
        raise ValueError(f"the range is {allowed.start} to {allowed.stop - 1}")
    return value


def integer_tag(value: int) -> str:
    return "int" if -(2**63) <= value < 2**63 else "*big.Int"


def read_integer(tag: str, limit: int, text: str) -> int:
    """Gives a plain `int` only if that is written with the same tag. A small one would be written with none."""
    is_usual = len(text) < 20 < limit and text.isdigit() and text.isascii()
    value = int(text) if is_usual else read_whole(text, limit)
    if tag == "int" and -(2**63) <= value < 2**63:
        return Int(value) if -SAFE < value < SAFE else value
    return value if tag == integer_tag(value) else Int.tagged(tag, in_range(value, tag))


def write_float(value: float, plain_from: float = 1e-4, plain_below: float = 1e6, exponent_digits: int = 2) -> str:
    """Writes the fewest digits that identify a float. The defaults are Go's."""
    if not math.isfinite(value):
        return "NaN" if math.isnan(value) else "+Inf" if value > 0 else "-Inf"
    text = float.__repr__(value).removesuffix(".0")
    if not value or plain_from <= abs(value) < plain_below:
        return f"{Decimal(text):f}"
    digits, exponent = f"{Decimal(text):e}".split("e")
    return f"{digits.rstrip('0').rstrip('.')}e{int(exponent):+0{exponent_digits + 1}}"


def write_as_javascript(value: float) -> str:
    return write_float(value, 1e-6, 1e21, 1)


def read_float(text: str) -> float:
    text = text.strip(SPACE)
    if _SPECIAL.fullmatch(text):
        return float(text.replace(".", ""))
    if not _DECIMAL.fullmatch(text):
        raise ValueError("expected a number")
    if math.isinf(value := float(text)):
        raise ValueError("the number is too large for a float")
    return value


def to_float32(value: float) -> Float32:
    if _BEYOND_FLOAT32 <= abs(value) < math.inf:
        raise ValueError("the number is beyond float32")
    return Float32(value)


def to_complex64(value: complex) -> Complex64:
    return Complex64(to_float32(value.real), to_float32(value.imag))


def write_complex(value: complex) -> str:
    imaginary = write_float(value.imag)
    return f"({write_float(value.real)}{'' if imaginary[0] in '+-' else '+'}{imaginary}i)"


def read_complex(text: str) -> complex:
    text = text.strip(SPACE)
    if inside := _PARENTHESES.fullmatch(text):
        text = inside[1]
    real, imaginary = text, "0"
    if text.endswith("i"):
        sign = _IMAGINARY_SIGN.search(text)
        real, imaginary = (text[: sign.start()], text[sign.start() : -1]) if sign else ("0", text[:-1])
        if imaginary.startswith(("+", "-")):
            imaginary = imaginary[0] + imaginary[1:].lstrip(SPACE)
    return complex(read_float(real), read_float(imaginary))


def write_decimal(limit: int, value: Decimal) -> str:
    if len(text := str(value)) <= limit and _USUAL_DECIMAL.fullmatch(text):
        return text
    if not value.is_finite():
        return "NaN" if value.is_nan() else str(value)
    _check_digits(abs(value.adjusted()), limit)
    text = f"{value:f}"
    _check_digits(len(text) - ("." in text) - ("-" in text), limit)
    return text


def read_decimal(limit: int, text: str) -> Decimal:
    if len(text) <= limit and _USUAL_DECIMAL.fullmatch(text):
        return Decimal(text)
    text = text.strip(SPACE)
    if _SPECIAL.fullmatch(text):
        return Decimal(read_float(text))
    value = _exact(text, limit)
    write_decimal(limit, value)
    return value


def write_fraction(limit: int, value: Fraction) -> str:
    top = write_integer(value.numerator, limit)
    return top if value.denominator == 1 else f"{top}/{write_integer(value.denominator, limit)}"


def read_fraction(limit: int, text: str) -> Fraction:
    top, slash, bottom = (part.strip(SPACE) for part in text.partition("/"))
    if slash and not (bottom.isascii() and bottom.isdigit() and bottom.strip("0")):
        raise ValueError("expected a fraction such as 1/2")
    numerator, denominator = _exact(top, limit).as_integer_ratio()
    value = Fraction(numerator, denominator * read_whole(bottom or "1", limit))
    write_fraction(limit, value)
    return value


def _to_size(count: int) -> ByteSize:
    if not 0 <= count < SAFE:
        raise ValueError("a size is from 0 to less than 8PiB")
    return ByteSize(count)


def write_size(size: int) -> str:
    _to_size(size)
    name, unit = next(((name, unit) for name, unit in _SIZE_UNITS if unit <= size and size * 100 % unit == 0), ("B", 1))
    return f"{size // unit}.{size % unit * 100 // unit:02}".rstrip("0").rstrip(".") + name


def read_size(text: str) -> ByteSize:
    match = _SIZE.fullmatch(text.strip(SPACE))
    if not match or not (match[2] or Fraction(match[1]).denominator == 1):
        raise ValueError("expected a size such as 512k, 10MB or 1.5GiB")
    amount, prefix, binary, byte = match.groups("")
    power = "kmgtp".index(prefix.lower()) + 1 if prefix else 0
    return _to_size(math.floor(Fraction(amount) * (1000 if byte and not binary else 1024) ** power + Fraction(1, 2)))
