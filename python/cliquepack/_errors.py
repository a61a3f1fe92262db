"""What the package raises and warns of."""


class Error(Exception):
    """A failure, with a message that names its cause."""


class InputError(Error, ValueError):
    """An instance, a packing or an option cannot be read, is not valid, or is past a limit."""


class CertificateError(Error):
    """The checker rejected a certificate. The message names the rule that it breaks."""


class LimitError(Error):
    """A limit on time or work was reached before there was a result."""


class ReadingWarning(UserWarning):
    """The reading of a table or a packing is likely right, but may not be."""
