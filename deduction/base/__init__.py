"""What every layer needs: errors with places, files, progress reports, shipped resources and graphs."""
