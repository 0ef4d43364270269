# One folder a protocol.
