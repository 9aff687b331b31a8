version: v2
lint:
  use:
    - STANDARD
    - COMMENTS
  except:
    # The service is called TrafficEngineering.
    - SERVICE_SUFFIX
