"""Results that the paper does not have. The problem pages of docs/ argue them."""
