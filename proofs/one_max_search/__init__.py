"""Section 5 and Appendix D."""
