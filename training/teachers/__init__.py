"""The supervised tools that label raw text."""
