"""The paper Risk-Sensitive Online Algorithms, one file a result."""
