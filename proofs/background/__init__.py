"""Section 2: the three problems and what was known of them."""
