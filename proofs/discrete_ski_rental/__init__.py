"""Section 4 and Appendix C."""
