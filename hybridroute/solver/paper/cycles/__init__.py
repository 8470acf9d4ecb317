"""The paper's conditions on cycles."""
