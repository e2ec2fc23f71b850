"""Textbook and optimised code, timed side by side (Table 13). Its runs are those of other experiments."""
