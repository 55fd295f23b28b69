"""Matrix literals of programming languages and of LaTeX: one tokenizer, one grammar, and a table of dialects.

Text is cut into tokens and interpreted here, and is never run. What is not understood is refused.
"""
