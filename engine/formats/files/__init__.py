"""Files as bytes and text: opening, unpacking, decoding and writing them safely."""
