"""Roads in memory and on disk, snapping and address search. It knows no vehicle."""
