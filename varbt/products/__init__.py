"""One file for each product. It declares its columns, its risk factors, its value and its end."""

from varbt.products.product import (
    UNDERLYING,
    Batch,
    Linear,
    Product,
    Quote,
    Requirement,
    Sizing,
    Unpriced,
    layouts,
    product_of,
    register,
    row_sums,
)

__all__ = [
    "UNDERLYING",
    "Batch",
    "Linear",
    "Product",
    "Quote",
    "Requirement",
    "Sizing",
    "Unpriced",
    "layouts",
    "product_of",
    "register",
    "row_sums",
]
