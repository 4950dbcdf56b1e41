//! What the bytes of a suftree index mean.
