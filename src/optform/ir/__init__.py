"""The one representation of models and certificates: plain data, no input or output."""
