"""The appendix: butterflies depend continuously on their angles."""

SECTION = "The appendix"
