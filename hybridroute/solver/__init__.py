"""The paper's problem on plain arrays. It knows no roads and no cars."""
